<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">
  <id>urn:wadkit:installation</id>
  <title>Installed software</title>
  <updated>2026-01-02T03:04:06Z</updated>
  <author u:assumed="true">
    <name>Unknown</name>
  </author>
  <u:platform os="linux" ws="gtk" arch="x86_64" java="17">
    <u:property name="org.eclipse.update.install.features" value="true"/>
  </u:platform>
  <u:roots>
    <u:root id="app" version="2.0.0"/>
    <u:root id="org.eclipse.equinox.simpleconfigurator" version="1.0.0"/>
    <u:root id="org.eclipse.osgi" version="3.0.0"/>
  </u:roots>
  <entry>
    <id>urn:wad:app:2.0.0</id>
    <title>App</title>
    <updated>2026-01-02T03:04:06Z</updated>
    <author u:assumed="true">
      <name>Unknown</name>
    </author>
    <category scheme="urn:wadkit:channel" term="stable"/>
    <link rel="self" href="https://updates.example.org/site/app_2.0.0.UPDATE.XML"/>
    <link rel="current" href="https://updates.example.org/site/UPDATE.XML"/>
    <link rel="enclosure" href="https://updates.example.org/site/app_2.0.0.jar" length="265" u:sha256="76ea0f8b28941d7ea42d611bcb4105bd816a4a82378a4b9817c15f1162436fd5"/>
    <content type="application/xml">
      <u:wad id="app" version="2.0.0" unpack="false">
        <u:imports package="lib.api" version="[2,3)"/>
        <u:provides namespace="osgi.identity" name="app" version="2.0.0">
          <u:attribute name="type" value="osgi.bundle"/>
        </u:provides>
        <u:provides namespace="org.eclipse.equinox.p2.eclipse.type" name="bundle" version="1.0.0"/>
        <u:property name="wadkit.published" value="channel stable"/>
      </u:wad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:lib:2.0.0</id>
    <title u:assumed="true">lib</title>
    <updated>2026-01-02T03:04:06Z</updated>
    <author u:assumed="true">
      <name>Unknown</name>
    </author>
    <category scheme="urn:wadkit:channel" term="stable"/>
    <link rel="self" href="https://updates.example.org/site/lib_2.0.0.UPDATE.XML"/>
    <link rel="current" href="https://updates.example.org/site/UPDATE.XML"/>
    <link rel="enclosure" href="https://updates.example.org/site/lib_2.0.0.jar" length="242" u:sha256="ca17bc7396c78d60a38ce3cf1c9a3ede2515379df93f9b3062995fca1afcefb0"/>
    <content type="application/xml">
      <u:wad id="lib" version="2.0.0" unpack="false">
        <u:provides namespace="osgi.identity" name="lib" version="2.0.0">
          <u:attribute name="type" value="osgi.bundle"/>
        </u:provides>
        <u:provides namespace="org.eclipse.equinox.p2.eclipse.type" name="bundle" version="1.0.0"/>
        <u:exports package="lib.api" version="2.0.0">
          <u:attribute name="bundle-symbolic-name" value="lib"/>
          <u:attribute name="bundle-version" value="2.0.0" type="version"/>
        </u:exports>
        <u:property name="wadkit.published" value="channel stable"/>
      </u:wad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:org.eclipse.equinox.simpleconfigurator:1.0.0</id>
    <title u:assumed="true">org.eclipse.equinox.simpleconfigurator</title>
    <updated>2026-01-02T03:04:06Z</updated>
    <author u:assumed="true">
      <name>Unknown</name>
    </author>
    <category scheme="urn:wadkit:channel" term="stable"/>
    <link rel="self" href="https://updates.example.org/site/org.eclipse.equinox.simpleconfigurator_1.0.0.UPDATE.XML"/>
    <link rel="current" href="https://updates.example.org/site/UPDATE.XML"/>
    <link rel="enclosure" href="https://updates.example.org/site/org.eclipse.equinox.simpleconfigurator_1.0.0.jar" length="247" u:sha256="38223a1c9ba2198bc3a538e06afe8cb0c071984b8087bb5e759881af6aa2177f"/>
    <content type="application/xml">
      <u:wad id="org.eclipse.equinox.simpleconfigurator" version="1.0.0" unpack="false">
        <u:provides namespace="osgi.identity" name="org.eclipse.equinox.simpleconfigurator" version="1.0.0">
          <u:attribute name="type" value="osgi.bundle"/>
        </u:provides>
        <u:provides namespace="org.eclipse.equinox.p2.eclipse.type" name="bundle" version="1.0.0"/>
        <u:property name="wadkit.published" value="channel stable"/>
      </u:wad>
    </content>
  </entry>
  <entry>
    <id>urn:wad:org.eclipse.osgi:3.0.0</id>
    <title u:assumed="true">org.eclipse.osgi</title>
    <updated>2026-01-02T03:04:06Z</updated>
    <author u:assumed="true">
      <name>Unknown</name>
    </author>
    <category scheme="urn:wadkit:channel" term="stable"/>
    <link rel="self" href="https://updates.example.org/site/org.eclipse.osgi_3.0.0.UPDATE.XML"/>
    <link rel="current" href="https://updates.example.org/site/UPDATE.XML"/>
    <link rel="enclosure" href="https://updates.example.org/site/org.eclipse.osgi_3.0.0.jar" length="231" u:sha256="42fb8ac1519d197bdfca56a5e4a1fda5967d0c2ec4a0f924bbb135613a11bc76"/>
    <content type="application/xml">
      <u:wad id="org.eclipse.osgi" version="3.0.0" unpack="false">
        <u:provides namespace="osgi.identity" name="org.eclipse.osgi" version="3.0.0">
          <u:attribute name="type" value="osgi.bundle"/>
        </u:provides>
        <u:provides namespace="org.eclipse.equinox.p2.eclipse.type" name="bundle" version="1.0.0"/>
        <u:property name="wadkit.published" value="channel stable"/>
      </u:wad>
    </content>
  </entry>
</feed>
