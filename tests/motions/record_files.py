"""Small record files in each format, all made from one known signal."""

import numpy as np

G = 9.80665
DT = 0.02
TIMES = DT * np.arange(200)
IN_G = np.round(0.3 * np.sin(9 * TIMES + 0.1) * np.cos(2 * TIMES), 5)
IN_GAL = IN_G * G * 100


def wrapped(values, width, form="{:15.6E}"):
    rows = [values[i : i + width] for i in range(0, len(values), width)]
    return "".join("".join(map(form.format, row)) + "\n" for row in rows)


def table(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def peer(values=IN_G, component="90", kind="ACCELERATION", unit="G", counts="NPTS=   200, DT=   .0200 SEC"):
    title = f"PEER NGA STRONG MOTION DATABASE RECORD\nMade up, 1/2/2000, Up Creek, {component}\n"
    return f"{title}{kind} TIME SERIES IN UNITS OF {unit}\n{counts}\n{wrapped(values, 5)}"


def esm(stream="HNE", unit="cm/s^2", kind="ACCELERATION", peak=None):
    fields = {
        "EVENT_NAME": "MADE UP",
        "SAMPLING_INTERVAL_S": "0.020000",
        "NDATA": 200,
        "STREAM": stream,
        "UNITS": unit,
        "PGA_CM/S^2": peak or f"{abs(IN_GAL).max():.3f}",
        "DATA_TYPE": kind,
        "USER5": "",
    }
    return table("{}: {}", fields, fields.values()) + table("{:.6f}", IN_GAL)


def knet(channel="N-S"):
    fields = {
        "Origin Time": "2000/01/02 03:04:05",
        "Sampling Freq(Hz)": "50Hz",
        "Duration Time(s)": 4,
        "Dir.": channel,
        "Scale Factor": "2000(gal)/8000000",
        "Memo.": "",
    }
    return table("{:18}{}", fields, fields.values()) + wrapped(IN_GAL * 4000 + 2500, 8, "{:8.0f} ")


def csmip(*channels):
    text = ""
    for number, (name, factor) in enumerate(channels, start=1):
        text += f"Corrected accelerogram   Chan  {number}: {name}\n    1    2    3\n"
        for kind, unit, size in (
            ("accel", "cm/sec2", factor),
            ("veloc", "cm/sec", 0.1),
            ("displ", "cm", 0.01),
        ):
            text += f"  200 points of {kind} data equally spaced at  .020 sec, in {unit}. (8f10.5)\n"
            text += wrapped(IN_GAL * size, 8, "{:10.5f}")
        text += f"/&  End of data for channel {number}\n"
    return text


def smc(kind="2 CORRECTED ACCELEROGRAM", tilt=90):
    integers, reals = [-32768] * 48, [1.7e38] * 50
    integers[12], integers[15], integers[16], reals[1] = tilt, 2, 200, 50.0
    numbers = wrapped(integers, 8, "{:10d}") + wrapped(reals, 5, "{:15.7E}")
    return kind + "\n*" * 10 + f"\n{numbers}| 1.0 2.0\n|\n" + wrapped(IN_GAL, 8, "{:10.4f}")
