<?xml version="1.0" encoding="UTF-8"?>
<repository name="Example">
  <units>
    <unit id="app" version="1.0.0.v1">
      <provides>
        <provided namespace="org.eclipse.equinox.p2.iu" name="app" version="1.0.0.v1"/>
      </provides>
    </unit>
  </units>
</repository>
