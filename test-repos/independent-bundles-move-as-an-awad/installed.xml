<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">
  <id>urn:example:installed</id>
  <title>installed</title>
  <updated>2024-05-02T09:00:00Z</updated>
  <author><name>Example Ltd</name></author>
  <entry>
    <id>urn:wad:help:3.1.0</id>
    <title>help</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:awad id="help" version="3.1.0">
        <u:member id="help.core" version="3.1.0"/>
        <u:member id="help.server" version="3.1.0"/>
        <u:member id="help.ui" version="3.1.0"/>
      </u:awad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:help.core:3.1.0</id>
    <title>help.core</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="help.core" version="3.1.0"/>
    </content>
  </entry>
  <entry>
    <id>urn:wad:help.server:3.1.0</id>
    <title>help.server</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="help.server" version="3.1.0"/>
    </content>
  </entry>
  <entry>
    <id>urn:wad:help.ui:3.1.0</id>
    <title>help.ui</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="help.ui" version="3.1.0"/>
    </content>
  </entry>
</feed>
