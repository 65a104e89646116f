<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">
  <id>urn:example:installed</id>
  <title>installed</title>
  <updated>2024-05-02T09:00:00Z</updated>
  <author><name>Example Ltd</name></author>
  <entry>
    <id>urn:wad:xalan:2.6.0</id>
    <title>xalan</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="xalan" version="2.6.0">
        <u:requires id="xerces" version="2.8"/>
      </u:wad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:xerces:2.8.0</id>
    <title>xerces</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="xerces" version="2.8.0"/>
    </content>
  </entry>
</feed>
