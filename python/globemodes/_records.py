"""From events, stations and records as people hold them, to the keys that the program reads."""

import io
import math
import os
from typing import Any, Mapping, Optional

import numpy as np

from ._errors import InputError, warn
from ._inputs import Band, Inputs
from ._modules import optional
from ._seismograms import IS_ACCELERATION, Seismograms

# In mHz, the band for which a response is removed if none is given.
USUAL_BAND = (0.2, 10.0)

# The share of a record that is tapered before its response is removed, at both ends together.
TAPER = 0.005


def with_sites(inputs: Inputs, source: Any, stations: Any, hours: Optional[float] = None,
               step: Optional[float] = None) -> Inputs:
    """With the keys of Seismograms that these stand for."""
    if isinstance(stations, Mapping):
        rows = [f"{name} {place[0]} {place[1]}\n" for name, place in stations.items()]
        stations = "".join(["station latitude longitude\n", *rows]).encode()
    given = {"Source": source, "Stations": stations, "Duration": hours, "Time step": step}
    return inputs.changed({"Seismograms": {name: value for name, value in given.items()
                                           if value is not None}})


def with_records(inputs: Inputs, records: Any, stations: Any, band: Optional[Band],
                 quiet: bool) -> Inputs:
    """With Comparison/Records, from a Stream, a Trace, Seismograms, or what the key takes."""
    if records is None:
        return inputs
    if isinstance(records, Seismograms):
        contents = records.sac_files()
    elif type(records).__module__.startswith("obspy"):
        has_unit = any(key.strip().lower() == "comparison/unit" and value != "auto"
                       for key, value in inputs.keys.items())
        buffer = io.BytesIO()
        prepared(records, None if has_unit else stations, band, quiet).write(
            buffer, format="MSEED", encoding="FLOAT64")
        contents = [buffer.getvalue()]
    elif isinstance(records, (list, tuple)):
        return inputs.changed({"Comparison/Records": "; ".join(map(os.path.abspath, records))})
    else:
        return inputs.changed({"Comparison/Records": records})
    # text_of() adds a file to its Inputs, so those must be a copy.
    inputs = inputs.changed({})
    return inputs.changed({"Comparison/Records": "; ".join(
        [inputs.text_of("Comparison/Records", content) for content in contents])})


def prepared(records: Any, inventory: Any, band: Optional[Band], quiet: bool = False) -> Any:
    """A new Stream of acceleration in m/s^2. A trace that cannot be used gets a warning."""
    obspy = optional("obspy")
    stream = obspy.Stream([records] if isinstance(records, obspy.Trace) else records).copy()
    has_responses = isinstance(inventory, obspy.Inventory) and any(
        channel.response is not None for network in inventory for station in network
        for channel in station)
    lowest, highest = (given or usual for given, usual in zip(band or USUAL_BAND, USUAL_BAND))
    kept, faults = obspy.Stream(), []
    for trace in stream:
        trace.data = trace.data.astype(float)
        steps = " ".join(trace.stats.get("processing", []))
        if has_responses and not any(word in steps for word in ["remove_response", "simulate",
                                                                IS_ACCELERATION]):
            trace.stats.is_raw = True
    for name in dict.fromkeys(trace.id for trace in stream):
        try:
            parts = obspy.Stream([trace for trace in stream if trace.id == name])
            for trace in parts.merge(method=1).split():
                if trace.stats.pop("is_raw", False):
                    remove_response(trace, inventory, lowest, highest)
                trace.stats.pop("mseed", None)
                kept += trace
        except Exception as error:  # ObsPy raises the base class.
            faults.append(f"The record {name} cannot be used: {error}")
    if not kept:
        raise InputError(faults[0] if faults else "There are no records.")
    warn([] if quiet else [f"{fault.rstrip('.')}. It is left out." for fault in faults], 3)
    return turned(kept, inventory) if isinstance(inventory, obspy.Inventory) else kept


def remove_response(trace: Any, inventory: Any, lowest: float, highest: float) -> None:
    """The filter passes the band, in mHz, unchanged. Samples that it makes needless are dropped."""
    try:
        response = inventory.get_response(trace.id, trace.stats.starttime)
    except Exception:
        response = None
    if response is None or not response.response_stages:
        raise InputError("the inventory has no response for that channel at that time")
    corners = [1e-3 * f for f in [0.4 * lowest, 0.8 * lowest, 1.3 * highest, 1.8 * highest]]
    trace.detrend("linear")
    trace.remove_response(inventory, output="ACC", pre_filt=corners, water_level=None,
                          taper_fraction=TAPER)
    factor = math.floor(trace.stats.sampling_rate / (3 * corners[-1]))
    if factor > 1:
        trace.data = np.ascontiguousarray(trace.data[::factor])
        trace.stats.delta *= factor


def turned(stream: Any, inventory: Any) -> Any:
    """With each whole set of channels 1, 2 and Z or 3 turned to Z, N and E. The program takes any
    other trace along its own direction."""
    result = type(stream)()
    for sensor in dict.fromkeys(trace.id[:-1] for trace in stream):
        own = type(stream)([trace for trace in stream if trace.id[:-1] == sensor])
        if sorted(trace.id[-1] for trace in own) in (list("12Z"), list("123")):
            try:
                own = own.copy().rotate("->ZNE", inventory=inventory) or own
            except Exception:  # The program says which azimuth is missing.
                pass
        result += own
    return result
