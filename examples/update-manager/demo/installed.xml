<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">
  <id>urn:example:installed</id>
  <title>What is installed</title>
  <updated>2024-06-10T09:00:00Z</updated>
  <author><name>Example Ltd</name></author>
  <u:platform os="linux" ws="gtk" arch="x86_64"/>
  <u:roots>
    <u:root id="com.example.studio" version="4.1.0"/>
    <u:root id="com.example.charts" version="2.0.0"/>
    <u:root id="com.example.reports" version="1.8.0"/>
    <u:root id="com.example.invoices" version="1.2.0"/>
    <u:root id="com.example.vcs" version="6.3.0"/>
  </u:roots>
  <entry>
    <id>urn:wad:com.example.studio:4.1.0</id>
    <title>Example Studio</title>
    <updated>2024-01-15T09:00:00Z</updated>
    <summary>The workbench that everything else plugs into.</summary>
    <category term="Workbench"/>
    <u:license>Example Open Licence 1.0

You may use, copy, change and share this software, so long as this notice stays with it. It comes with no warranty.</u:license>
    <content type="application/xml">
      <u:awad id="com.example.studio" version="4.1.0">
        <u:member id="com.example.studio.core" version="4.1.0"/>
        <u:requires id="com.example.studio.gtk" os="linux"/>
        <u:requires id="com.example.studio.win32" os="win32"/>
        <u:requires id="com.example.studio.cocoa" os="macosx"/>
        <u:requires id="com.example.studio.help" optional="true"/>
      </u:awad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:com.example.charts:2.0.0</id>
    <title>Charts</title>
    <updated>2023-11-03T09:00:00Z</updated>
    <summary>Draws bar, line and scatter charts from any table.</summary>
    <category term="Reporting"/>
    <link rel="enclosure" href="site/plugins/com.example.charts_2.0.0.jar" length="455000"/>
    <content type="application/xml">
      <u:wad id="com.example.charts" version="2.0.0">
        <u:requires id="com.example.canvas" version="[1.4,2)"/>
      </u:wad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:com.example.reports:1.8.0</id>
    <title>Report Designer</title>
    <updated>2023-10-12T09:00:00Z</updated>
    <summary>Lays out reports and prints them as PDF.</summary>
    <category term="Reporting"/>
    <link rel="enclosure" href="site/plugins/com.example.reports_1.8.0.jar" length="1120000"/>
    <content type="application/xml">
      <u:wad id="com.example.reports" version="1.8.0">
        <u:requires id="com.example.pdf" version="[2,3)"/>
      </u:wad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:com.example.invoices:1.2.0</id>
    <title>Invoices</title>
    <updated>2023-07-07T09:00:00Z</updated>
    <summary>Writes and numbers invoices.</summary>
    <category term="Office"/>
    <link rel="enclosure" href="site/plugins/com.example.invoices_1.2.0.jar" length="214600"/>
    <content type="application/xml">
      <u:wad id="com.example.invoices" version="1.2.0">
        <u:requires id="com.example.pdf" version="[2,3)"/>
      </u:wad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:com.example.vcs:6.3.0</id>
    <title>Version Control</title>
    <updated>2024-02-01T09:00:00Z</updated>
    <summary>Commits, branches and history inside the workbench.</summary>
    <category term="Teamwork"/>
    <link rel="enclosure" href="site/plugins/com.example.vcs_6.3.0.jar" length="1530000"/>
    <content type="application/xml">
      <u:wad id="com.example.vcs" version="6.3.0"/>
    </content>
  </entry>
  <entry>
    <id>urn:wad:com.example.studio.core:4.1.0</id>
    <title>Studio Core</title>
    <updated>2024-01-15T09:00:00Z</updated>
    <summary>Windows, menus and projects.</summary>
    <link rel="enclosure" href="site/plugins/com.example.studio.core_4.1.0.jar" length="2210400"/>
    <content type="application/xml">
      <u:wad id="com.example.studio.core" version="4.1.0">
        <u:requires id="com.example.canvas" version="[1.4,2)"/>
      </u:wad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:com.example.studio.gtk:4.0.0</id>
    <title>Studio for Linux</title>
    <updated>2023-09-01T09:00:00Z</updated>
    <summary>Native widgets for Linux.</summary>
    <link rel="enclosure" href="site/plugins/com.example.studio.gtk_4.0.0.jar" length="412800"/>
    <content type="application/xml">
      <u:wad id="com.example.studio.gtk" version="4.0.0" os="linux"/>
    </content>
  </entry>
  <entry>
    <id>urn:wad:com.example.canvas:1.4.0</id>
    <title>Canvas</title>
    <updated>2023-08-20T09:00:00Z</updated>
    <summary>Two-dimensional drawing.</summary>
    <link rel="enclosure" href="site/plugins/com.example.canvas_1.4.0.jar" length="301500"/>
    <content type="application/xml">
      <u:wad id="com.example.canvas" version="1.4.0"/>
    </content>
  </entry>
  <entry>
    <id>urn:wad:com.example.pdf:2.5.0</id>
    <title>PDF Writer</title>
    <updated>2023-06-30T09:00:00Z</updated>
    <summary>Writes PDF files.</summary>
    <link rel="enclosure" href="site/plugins/com.example.pdf_2.5.0.jar" length="688000"/>
    <content type="application/xml">
      <u:wad id="com.example.pdf" version="2.5.0"/>
    </content>
  </entry>
</feed>
