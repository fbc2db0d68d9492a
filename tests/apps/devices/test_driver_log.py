import os

import pytest

from bmpgmdd._apps.devices.driver_log import DriverLog


@pytest.mark.parametrize(
    "other", ["", "O", "U", "0", "D", "S", "L", "tG", "..", "\x1b[0m", "note\n"]
)
@pytest.mark.parametrize("piece", [1, 1000])
def test_overflows_and_underflows_are_counted_among_any_other_marks(other, piece):
    log, text = DriverLog(), (3 * f"{other}sO" + 2 * f"{other}sU").encode()
    with log.listening():
        for start in range(0, len(text), piece):
            os.write(2, text[start : start + piece])
    assert (log.overflows, log.underflows) == (3, 2)


def test_a_drivers_words_are_no_marks_and_reach_the_user(capfd):
    log = DriverLog()
    with log.listening():
        os.write(2, b"DsO[INFO] isOpen, hasUnderflow\n")
    assert (log.overflows, log.underflows) == (1, 0)
    assert capfd.readouterr().err == "[INFO] isOpen, hasUnderflow\n"
