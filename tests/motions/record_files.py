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


def cosmos(*series, stage="Corrected"):
    """Each of `series` is a quantity, an azimuth (400 is up) and a factor on the signal."""
    text = ""
    for kind, azimuth, factor in series:
        integers, reals = [-999] * 100, [-999.0] * 100
        integers[53], reals[33], reals[61], reals[63] = azimuth, 0.005, 1000 * DT, factor * abs(IN_GAL).max()
        direction = "Up" if azimuth == 400 else f"{azimuth} deg"
        text += (
            f"{stage} {kind}    (Format v01.20 with 3 text lines)\nMade up, June 16,2005\n"
            f"Sta Chan   1:{direction} (Rcrdr Chan  1)\n"
            f" 100 Integer-header values follow on 10 lines, Format=(10I8)\n{wrapped(integers, 10, '{:8d}')}"
            f" 100 Real-header values follow on  17 lines, Format= (6F13.6)\n{wrapped(reals, 6, '{:13.6f}')}"
            '   1 Comment line(s) follow, each starting with a "|":\n| 1.0 2.0\n'
            f"     200 {kind} pts, approx    4 secs, units=cm/sec2(04),Format=(8F10.5)\n"
            f"{wrapped(IN_GAL * factor, 8, '{:10.5f}')}End-of-data for Chan 1 {kind}\n"
        )
    return text


def geonet(*components, stage="Corrected"):
    text = ""
    for name, factor in components:
        values, integers, reals = 10 * IN_GAL * factor, [0] * 40, [0.0] * 60
        integers[33:36], reals[23], reals[24], reals[25] = [200] * 3, TIMES[-1], 0.005, DT
        text += (
            f"{stage} accelerogram MILL\n" + "Made up\n" * 8 + "Number of points   200    Duration 3.98 sec\n"
            f"Instrument corrected data at 0.020 sec intervals\nFiltered\nComponent {name}  Axis\n"
            f"Acceleration:  peak {abs(values).max():8.1f} mm/s/s at 1.00 sec\nVelocity:\nDisplacement:\n"
            + wrapped(integers, 10, "{:8d}")
            + wrapped(reals, 10, "{:8.4f}")
            + "".join(wrapped(values * size, 10, "{:8.2f}") for size in (1, 0.1, 0.01))
        )
    return text


def search(*rows, delimiter=","):
    """A PEER search with a row for each name and factor. Its files are NAME000, NAME090 and NAME-3."""
    headings = "Result ID, Record Sequence Number, Scale Factor, Earthquake Name, Initial-search Scale Factor"
    lines = [
        " -- Summary of PEER Ground Motion Database Search Criteria --",
        "Scale Factor Min:, 0.25",
        "",
        f"{headings}, Horizontal-1 Acc. Filename, Horizontal-2 Acc. Filename, Vertical Acc. Filename",
        *(
            f'{k}, {k}, {factor}, "Made up", 0.77, {name}000.AT2, {name}090.AT2 , {name}-3.AT2  '
            for k, (name, factor) in enumerate(rows, start=1)
        ),
        "",
        " These records are UNSCALED, AS RECORDED",
        "   ,AT2 = Acceleration",
        "Period (sec),Target pSa (g)",
        "0.01,0.53",
    ]
    return "\n".join(lines).replace(",", delimiter)
