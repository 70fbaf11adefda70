import codecs
import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsopensees.errors import InputError
from fsopensees.text import decode, read_text

TEXT = "name,c\nSüd – 3,1.5\n\nend\n"
UNICODE = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends_keep_every_line(encoding, mark, ending):
    assert decode((mark + TEXT.replace("\n", ending)).encode(encoding), "f") == TEXT


def test_legacy_code_pages():
    assert decode(TEXT.encode("cp1252"), "f") == TEXT
    assert decode("地震、加速度\n0.25\n".encode("shift_jis"), "f").split("\n")[1:] == ["0.25", ""]


def test_padding_goes_but_text_after_a_stop_mark_stays():
    assert decode(b"1\n\x1a2\n\x1a\x1a\x00\x00", "f") == "1\n2\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04sheet", "save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0\xa1", "save it as CSV"),
        (bytes(range(256)), "binary"),
        (codecs.BOM_UTF16_LE + b"a\x00b", "damaged"),
        (b"1" * 1001, "1,001 bytes are over the limit of 1,000"),
    ],
    ids=["xlsx", "xls", "binary", "cut", "large"],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, data, cause):
    (tmp_path / "in.csv").write_bytes(data)
    with pytest.raises(InputError, match=f"in.csv.*{cause}"):
        read_text(tmp_path / "in.csv", max_bytes=1000)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)


@given(st.binary(max_size=60))
def test_any_bytes_give_clean_text_or_an_input_error(data):
    with contextlib.suppress(InputError):
        assert not set(decode(data, "f")) & set("\r\x00\x1a\ufeff")
