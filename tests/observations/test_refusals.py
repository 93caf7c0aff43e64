"""What the reader behind --observations refuses, and what it says."""

import io
import zipfile

import pytest

from atmos_core.basics.errors import InputError
from tests.support.sample_logs import HEADINGS, LOG, WYOMING_CSV, workbook
from tests.support.sample_logs import read as read

SHORT = "TIME,GPS ALT (m),MBS,OAT\n10:00,9000,308.0,-43.5\n10:05,10000,265.0,-50.0"
SHORT_REFUSAL = (
    r'"TIME", "GPS ALT \(m\)", "MBS", "OAT". They give the altitude, but not the temperature or the pressure'
)
REFUSALS = {
    "unknown word": (LOG, ["yards"], '--units does not know "yards"'),
    "two units": (LOG, ["m", "ft"], "both m and ft"),
    "two kinds": (LOG, ["geometric", "geopotential"], "both geometric and geopotential"),
    "contradicted unit": (LOG, ["K"], r'--units says K.*"Temperature \(°C\)"'),
    "contradicted kind": (WYOMING_CSV, ["geometric"], "--units says geometric"),
    "equal columns": ("h /m,Temp 1 (C),Temp 2 (C)\n0,1,2", [], r'"Temp 1 \(C\)" and "Temp 2 \(C\)"'),
    "other unit": ("h /m,Pressure (psig)\n0,0.1", [], "psig.*cannot be read"),
    "multiplier": ("h /m,Temp x10 (°C)\n0,45", [], "cannot be read"),
    "wrong unit": ("h /m,P /hPa\n0,101325\n100,100130", [], "impossible for pressure in hPa"),
    "mixed units": ("h /m,T /C\n0,5\n300 ft,4", [], "ft and m"),
    "doubtful mark": ("h /m;T /C\n1.250;5\n1.500;4", [], "1.250 may hold"),
    "unquoted commas": (HEADINGS + "100,14,5,1001,2\n200,13,9,989,5", [], "quotation marks"),
    "second table": (LOG + "Alt (ft),Temp (F)\n100,50", [], "line 5"),
    "no headings": ("100,14,1001\n200,13,989", [], "headings"),
    "no data": (HEADINGS, [], "no numbers"),
    "nothing usable": (HEADINGS + "-999,14,1001", [], "altitude missing"),
    "no headings, with the line": ("\n21,98000,280", [], "line 2, with no headings"),
    "no data, with the headings": (HEADINGS, [], r'headings "Altitude \(m\)", .* but no numbers under them'),
    "prose": ("We launched at noon.", [], "no numbers in columns"),
    "short headings": (SHORT, [], SHORT_REFUSAL),
    "short headings, semicolons": ("Flight log\n" + SHORT.replace(",", ";").replace(".", ","), [], SHORT_REFUSAL),
    "short headings, workbook": (workbook(Log=[line.split(",") for line in SHORT.split("\n")]), [], SHORT_REFUSAL),
    "no known heading": ("a b c\n1 2 3", [], '"a", "b", "c". They do not give the altitude or the temperature or'),
    "two units needed": (
        "alt,temp,pressure\n2000,2.0,-1.0\n6000,-24.0,-1.0\n12000,-56.5,-1.0",
        [],
        r'"alt" \(m or ft\) and "temp" \(C or F\).*--units m,C',
    ),
    "three kinds of fault": ("h /mi,temp,P /hPa\n0,12,101325\n1,5,84000", [], 'h /mi.*impossible for pressure.*"temp"'),
    "no altitude, nothing usable": ("T /C,P /hPa\n-999,900\n5,-999", [], "both a temperature and a pressure"),
    "damaged workbook": (b"PK\x03\x04 and no more", [], "damaged or cut short"),
}


@pytest.mark.parametrize(("content", "units", "message"), REFUSALS.values(), ids=REFUSALS)
def test_refusals(read, content, units, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(content, *units)
    assert len(str(refusal.value).splitlines()) <= 2


def test_limits(read):
    with pytest.raises(InputError, match="20 MB"):
        read(b"1" * 20_000_001)
    with pytest.raises(InputError, match="100,000 rows"):
        read(HEADINGS + "1,2,3\n" * 101_000)
    with pytest.raises(InputError, match="10,000 characters"):
        read(LOG + "1," * 5001)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("sheet.xml", bytes(50_000_001))
    with pytest.raises(InputError, match="50 MB"):
        read(file.getvalue())
