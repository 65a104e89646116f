<?xml version='1.0' encoding='UTF-8'?>
<repository name='One' version='1.0.0'>
  <units>
    <unit id='app' version='1.0.0'/>
  </units>
</repository>
