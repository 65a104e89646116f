packages:
  - packages/*

# npm takes each link of pnpm's usual layout for a project to install, so a stray `npm install` would run for minutes.
nodeLinker: hoisted
