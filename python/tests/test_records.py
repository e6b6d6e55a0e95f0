"""Records as people hold them. A bad one costs no other station its result."""

from pathlib import Path

import numpy as np
import pytest
from quakes import STATIONS, event

import globemodes as gm

RUN = {"source": event(), "band": (0.3, 0.9), "hours": 30}
RADIAL = {"Seismograms/Modes": "radial"}


@pytest.mark.parametrize("keys", [RADIAL, {}])
def test_a_short_record_and_a_buried_station_are_left_out(keys):
    found = gm.seismograms("ball", keys, stations=STATIONS, **RUN)
    for name, end in [("A", None), ("B", 600)]:
        np.savetxt(f"{name}.txt", np.column_stack([found.time, found.acceleration[name][0]])[:end])
    Path("stations").write_text("A XX -35 140 0 0\nB XX 50 -60 0 0\nC XX 5 75 0 7e6\n")
    with pytest.warns() as said:
        again = gm.seismograms("ball", {**keys, "Comparison/Window end": 25}, stations="stations",
                               records=["A.txt", "B.txt"], **RUN)
    messages = " ".join(str(one.message) for one in said)
    assert "does not span the window" in messages and "C lies outside the planet" in messages
    assert list(again.acceleration) == ["A", "B"]
    assert [one["station"] for one in again.comparison] == ["A"]
    assert again.comparison[0]["misfit"] < 1e-8


def test_the_source_is_printed():
    Path("event").write_bytes(event())
    Path("stations").write_text("A XX -35 140 0 0\n")
    said = gm.run("seismograms", "ball", {"Seismograms": {
        "Modes": "direct", "Source": "event", "Stations": "stations"}}, dry_run=True)["forecast"]
    # M : M is 3.68e42, and Mw is 2/3 (log10 sqrt(1.84e42) - 9.1).
    assert "Mw 8.02 (1.36e+21 N m) at 20.00 N 30.00 E, 500 km deep" in said


# 0S9 has a Q of about 330, and so rings for 1.1 Q / f = 64 hours.
def test_each_multiplet_has_its_window():
    run = {"source": event(), "stations": {"A": (10, 100)}, "hours": 80, "quiet": True}
    records = gm.seismograms("prem", RADIAL, band=(0.25, 2), **run)
    found = gm.seismograms("prem", {"Coupling/Multiplets": "0S6, 0S9"}, records=records, **run)
    mode = gm.radial("prem", band=(1.5, 1.6))["0S9"]
    assert len(found.comparison) == 6
    up = [one for one in found.comparison if one["component"] == "Z"]
    assert max(one["misfit"] for one in up) < 1e-4
    assert up[1]["window_hours"][1] == pytest.approx(1.1 * mode.Q[0] / 3.6 / mode.frequency[0],
                                                     rel=1e-4)
    assert np.mean(up[1]["band_mHz"]) == pytest.approx(mode.frequency[0])


# The synthetic is recorded by a seismometer of 360 s whose horizontals are turned by 30 degrees.
# The misfit is a square, and 1e-4 leaves 1% to the ends of the record.
def test_obspy_removes_the_response_and_turns_the_components():
    obspy = pytest.importorskip("obspy")
    from obspy.core.inventory import Channel, Network, Response, Station
    poles = [-0.01234 + 0.01234j, -0.01234 - 0.01234j]
    response = Response.from_paz([0j, 0j], poles, 1e12, 1, "M/S", "COUNTS")
    axes = {"Z": (0, -90), "1": (30, 0), "2": (120, 0)}
    inventory = obspy.Inventory([Network("XX", [
        Station(name, *STATIONS[name], 0, channels=[
            Channel("VH" + letter, "", *STATIONS[name], 0, 0, azimuth=azimuth, dip=dip,
                    response=response if name == "A" else None)
            for letter, (azimuth, dip) in axes.items()]) for name in "AB"])])
    found = gm.seismograms("ball", RADIAL, stations=inventory, step=10, **RUN)
    stream, lead = obspy.Stream(), 4000
    for name, (up, north, east) in found.acceleration.items():
        for letter, (azimuth, dip) in axes.items():
            angle = np.radians(azimuth)
            values = np.pad(up if dip else np.cos(angle) * north + np.sin(angle) * east, lead)
            s = 2j * np.pi * np.fft.rfftfreq(len(values), 10)
            counts = 1e12 * np.fft.irfft(np.fft.rfft(values) * s / (s - poles[0]) / (s - poles[1]))
            stream += obspy.Trace(np.round(counts).astype(np.int32), {
                "network": "XX", "station": name, "channel": "VH" + letter, "delta": 10,
                "starttime": obspy.UTCDateTime("2004-12-26T00:58:53.5") - 10 * lead})

    with pytest.warns(match="XX.B..VH. cannot be used: the inventory has no response"):
        again = gm.seismograms("ball", RADIAL, stations=inventory, records=stream, **RUN)
    assert {one["station"] + one["component"] for one in again.comparison} == {"AE", "AN", "AZ"}
    assert max(one["misfit"] for one in again.comparison) < 1e-4
    assert stream[0].data.dtype == np.int32
    # The direct solution also has the modes just above the band, which the sum lacks.
    assert gm.misfit("ball", {"Comparison/Highest frequency": 0.8}, records=found.to_stream(),
                     stations=inventory, **RUN)[0] < 1e-4
