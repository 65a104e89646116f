// Repository text reaches the page only as JSX children, which are never read as markup, and as the links
// that `ProseView` lets through.
import { render } from "preact";
import { App } from "./app.tsx";

render(<App />, document.body);
