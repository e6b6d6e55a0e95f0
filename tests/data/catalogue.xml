<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:local/catalogue">
    <event publicID="smi:local/one">
      <description><text>FIRST</text><type>earthquake name</type></description>
      <preferredOriginID>smi:local/centroid</preferredOriginID>
      <origin publicID="smi:local/start">
        <time><value>2020-03-01T12:30:10.5Z</value></time><type>hypocenter</type>
        <latitude><value>-13</value></latitude><longitude><value>-66</value></longitude>
      </origin>
      <origin publicID="smi:local/centroid">
        <time><value>2020-03-01T12:30:22.5Z</value></time><depth><value>600000</value></depth>
        <latitude><value>-14</value></latitude><longitude><value>-67</value></longitude>
      </origin>
      <focalMechanism publicID="smi:local/planes"/>
      <focalMechanism publicID="smi:local/mechanism"><momentTensor>
        <derivedOriginID>smi:local/centroid</derivedOriginID>
        <tensor>
          <Mrr><value>-8e20</value></Mrr><Mtt><value>8e20</value></Mtt><Mpp><value>0</value></Mpp>
          <Mrt><value>-2.5e21</value></Mrt><Mrp><value>1e20</value></Mrp><Mtp><value>-2e20</value></Mtp>
        </tensor>
        <sourceTimeFunction><type>triangle</type><duration>40</duration></sourceTimeFunction>
      </momentTensor></focalMechanism>
    </event>
    <event publicID="smi:local/query?eventid=4711">
      <origin publicID="smi:local/other"><time><value>2021-01-01T00:00:00</value></time></origin>
    </event>
  </eventParameters>
</q:quakeml>
