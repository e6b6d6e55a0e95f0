<?xml version="1.0" encoding="UTF-8"?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1">
  <Network code="XX">
    <Station code="A" startDate="1990-01-01T00:00:00">
      <Latitude unit="DEGREES">40</Latitude><Longitude>116</Longitude><Elevation>200</Elevation>
    </Station>
    <Station code="A" startDate="2000-01-01T00:00:00">
      <Latitude>40.001</Latitude><Longitude>116</Longitude><Elevation>200</Elevation>
    </Station>
    <Station code="B">
      <Latitude>-5</Latitude><Longitude>20</Longitude><Elevation>9</Elevation>
      <Channel code="LHZ" locationCode="00"><Depth>30</Depth></Channel>
    </Station>
  </Network>
</FDSNStationXML>
