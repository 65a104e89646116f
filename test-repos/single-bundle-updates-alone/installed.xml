<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">
  <id>urn:example:installed</id>
  <title>installed</title>
  <updated>2024-05-02T09:00:00Z</updated>
  <author><name>Example Ltd</name></author>
  <entry>
    <id>urn:wad:org.junit:3.8.0</id>
    <title>org.junit</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="org.junit" version="3.8.0"/>
    </content>
  </entry>
  <entry>
    <id>urn:wad:other:1.0.0</id>
    <title>other</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="other" version="1.0.0"/>
    </content>
  </entry>
</feed>
