<?xml version='1.0' encoding='UTF-8'?>
<repository name='Releases' version='1.0.0'>
  <properties>
    <property name='p2.atomic.composite.loading' value='true'/>
  </properties>
  <children>
    <child location='one'/>
    <child location='two'/>
  </children>
</repository>
