<?xml version='1.0' encoding='UTF-8'?>
<repository name='Tools' type='org.eclipse.equinox.internal.p2.metadata.repository.LocalMetadataRepository' version='1'>
  <units>
    <unit id='tools' version='1.0.0'>
      <properties><property name='org.eclipse.equinox.p2.type.category' value='true'/></properties>
      <provides><provided namespace='org.eclipse.equinox.p2.iu' name='tools' version='1.0.0'/></provides>
      <requires>
        <required namespace='org.eclipse.equinox.p2.iu' name='editor.feature.group' range='[1.0.0,1.0.0]'/>
        <required namespace='org.eclipse.equinox.p2.iu' name='viewer.feature.group' range='[1.0.0,1.0.0]'/>
        <required namespace='org.eclipse.equinox.p2.iu' name='printer.feature.group' range='[1.0.0,1.0.0]'/>
      </requires>
    </unit>
    <unit id='editor.feature.group' version='1.0.0'>
      <provides><provided namespace='org.eclipse.equinox.p2.iu' name='editor.feature.group' version='1.0.0'/></provides>
    </unit>
    <unit id='viewer.feature.group' version='1.0.0'>
      <provides><provided namespace='org.eclipse.equinox.p2.iu' name='viewer.feature.group' version='1.0.0'/></provides>
    </unit>
  </units>
</repository>
