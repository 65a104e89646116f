<?xml version="1.0" encoding="UTF-8"?>
<repository name="Example">
  <units>
    <unit id="app.feature.group" version="1.0.0">
      <provides>
        <provided namespace="org.eclipse.equinox.p2.iu" name="app.feature.group" version="1.0.0"/>
      </provides>
      <requires>
        <required namespace="org.eclipse.equinox.p2.iu" name="help" range="[1.0.0,1.0.0]"/>
      </requires>
    </unit>
  </units>
</repository>
