<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">
  <id>urn:example:installed</id>
  <title>installed</title>
  <updated>2024-05-02T09:00:00Z</updated>
  <author><name>Example Ltd</name></author>
  <entry>
    <id>urn:wad:toolkit:1.0.0</id>
    <title>toolkit</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:awad id="toolkit" version="1.0.0">
        <u:member id="widgets" version="1.0.0"/>
        <u:member id="widgets.native" version="1.0.0"/>
      </u:awad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:widgets:1.0.0</id>
    <title>widgets</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="widgets" version="1.0.0"/>
    </content>
  </entry>
  <entry>
    <id>urn:wad:widgets.native:1.0.0</id>
    <title>widgets.native</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="widgets.native" version="1.0.0"/>
    </content>
  </entry>
</feed>
