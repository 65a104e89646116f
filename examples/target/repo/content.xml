<?xml version="1.0" encoding="UTF-8"?>
<repository name="Example">
  <units>
    <unit id="charts" version="1.0.0">
      <provides>
        <provided namespace="org.eclipse.equinox.p2.iu" name="charts" version="1.0.0"/>
      </provides>
      <requires>
        <required namespace="org.eclipse.equinox.p2.iu" name="lib" range="[1.0.0,2.0.0)"/>
      </requires>
    </unit>
    <unit id="charts" version="1.1.0">
      <provides>
        <provided namespace="org.eclipse.equinox.p2.iu" name="charts" version="1.1.0"/>
      </provides>
      <requires>
        <required namespace="org.eclipse.equinox.p2.iu" name="lib" range="[1.0.0,2.0.0)"/>
      </requires>
    </unit>
    <unit id="editor" version="1.0.0">
      <provides>
        <provided namespace="org.eclipse.equinox.p2.iu" name="editor" version="1.0.0"/>
      </provides>
      <requires>
        <required namespace="org.eclipse.equinox.p2.iu" name="lib" range="[1.0.0,2.0.0)"/>
      </requires>
    </unit>
    <unit id="editor" version="2.0.0">
      <provides>
        <provided namespace="org.eclipse.equinox.p2.iu" name="editor" version="2.0.0"/>
      </provides>
      <requires>
        <required namespace="org.eclipse.equinox.p2.iu" name="lib" range="[2.0.0,3.0.0)"/>
      </requires>
    </unit>
    <unit id="lib" version="1.4.0">
      <provides>
        <provided namespace="org.eclipse.equinox.p2.iu" name="lib" version="1.4.0"/>
      </provides>
    </unit>
    <unit id="lib" version="2.0.0">
      <provides>
        <provided namespace="org.eclipse.equinox.p2.iu" name="lib" version="2.0.0"/>
      </provides>
    </unit>
  </units>
</repository>
