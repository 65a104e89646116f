<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">
  <id>urn:example:installed</id>
  <title>installed</title>
  <updated>2024-05-02T09:00:00Z</updated>
  <author><name>Example Ltd</name></author>
  <entry>
    <id>urn:wad:swt:3.2.0</id>
    <title>swt</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="swt" version="3.2.0">
        <u:requires id="swt.gtk" version="[3.2.0,3.2.0]" os="linux" ws="gtk"/>
        <u:requires id="swt.win32" version="[3.2.0,3.2.0]" os="win32" ws="win32"/>
        <u:requires id="swt.cocoa" version="[3.2.0,3.2.0]" os="macosx" ws="cocoa"/>
      </u:wad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:swt.gtk:3.2.0</id>
    <title>swt.gtk</title>
    <updated>2024-05-02T09:00:00Z</updated>
    <content type="application/xml">
      <u:wad id="swt.gtk" version="3.2.0" os="linux" ws="gtk">
        <u:host id="swt" version="[3.2.0,3.2.0]"/>
      </u:wad>
    </content>
  </entry>
</feed>
