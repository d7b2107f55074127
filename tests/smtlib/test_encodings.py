import codecs

import pytest

from tests.clients.command import run

SCRIPT = """; Größe (
(declare-const |café| Bool) ; ½
(assert (not |café|))
(check-sat)
(get-value (|café|))
(echo "é") (assert é)
"""
EXPECTED = """sat
((|café| false))
"é"
(error "<stdin>:6:20: the character U+00E9 is allowed only between bars")
"""
CRLF = SCRIPT.replace("\n", "\r\n")
FORMS = {
    "utf-8": SCRIPT.encode(),
    "utf-8 with a mark": SCRIPT.encode("utf-8-sig"),
    "crlf": CRLF.encode(),
    "cr": SCRIPT.replace("\n", "\r").encode(),
    "latin-1": SCRIPT.encode("latin-1"),
    "utf-16 little": codecs.BOM_UTF16_LE + CRLF.encode("utf-16-le"),
    "utf-16 big": codecs.BOM_UTF16_BE + SCRIPT.encode("utf-16-be"),
    "utf-16 without a mark": SCRIPT.encode("utf-16-le"),
    "joined files": SCRIPT.replace("(check-sat)", "\ufeff(check-sat)").encode(),
    "control-z": SCRIPT.encode() + b"\x1a",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_alike(form):
    assert run(FORMS[form]).stdout == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_positions_far_into_a_file(encoding):
    script = "; é\r\n" * 50000 + '(set-info :a "é")' * 10000 + "(assert x)"
    printed = run(script.encode(encoding)).stdout
    assert printed == '(error "<stdin>:50001:170009: unknown symbol x")\n'


def test_a_nul_byte_is_an_error_and_not_the_end():
    printed = run(b"(assert false) ; \0 \n\0\n(check-sat)").stdout
    assert "2:1: the character U+0000" in printed and printed.endswith("\nunsat\n")
