"""The help has valid examples, and the messages name flags instead of Python arguments."""

import shlex

import pytest

from bmpgmdd._apps.main import COMMANDS, main, make_parser
from files import SYNC, encoded

CUBE = "16,11x16,11x16,11"
TX = "tx --test-pattern --to air"


@pytest.fixture
def run(capfd, monkeypatch):
    """Runs a command in this process, and returns its status and its standard error."""
    monkeypatch.setattr("signal.signal", lambda *_: None)
    return lambda line: (main(line.split()), capfd.readouterr().err)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_ends_with_an_example_that_parses(name, capsys):
    example = COMMANDS[name].EXAMPLE
    assert make_parser().parse_args(shlex.split(example)[1:]).command == name
    with pytest.raises(SystemExit):
        make_parser().parse_args([name, "--help"])
    assert capsys.readouterr().out.endswith(f"{example}\n")


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        (f"link --code {CUBE}", "--algorithm"),
        ("link --code 16,15 --algorithm ibdd", "--algorithm tpd"),
        ("link --code ofec:continuous", "--code ofec=256"),
        ("link --code nonsense", "--code"),
        ("link --code 100,3", "--code"),
        ("link --code 4096,3249", "--code"),
        ("link --test-bits 20", "--test-bits"),
        ("link --iterations 99999999999", "--iterations"),
        ("link --weights 1,2", "--weights"),
        ("link --weights 1,2 --algorithm ibdd", "--weights"),
        ("link --code 64,57:staircase --post-process", "--post-process"),
        ("link --ebn0 500", "--ebn0"),
        (f"{TX} --sps 1", "--sps"),
        (f"{TX} --air 2 --modulation 8psk", "--air"),
        (f"{TX} --code 8,4", "--code"),
    ],
)
def test_an_error_of_the_library_names_the_flag(run, line, flag):
    status, errors = run(line)
    assert (status, flag in errors, "Python" in errors) == (2, True, False)


@pytest.mark.parametrize("command", ["link --frames 1", "ber --max-frames 1"])
def test_an_option_without_effect_gets_one_warning_that_names_the_flag(run, command):
    status, errors = run(f"{command} --code 32,26 --ebn0 10 --test-bits 3")
    assert (status, errors.count("no effect"), "--test-bits has" in errors) == (0, 1, True)


def test_floor_refuses_three_dimensions_without_suggesting_another_algorithm(run):
    status, errors = run(f"floor --code {CUBE}")
    assert (status, "two-dimensional" in errors, "--algorithm" in errors) == (2, True, False)


@pytest.mark.parametrize(
    ("sign", "missing", "gap", "flag"),
    [(1, 100, 0, "--skip"), (-1, 0, 0, "--invert"), (1, 0, 100, "--gap")],
)
def test_decode_names_the_flag_that_would_correct_its_frames(run, sign, missing, gap, flag):
    flags = "--format f32 --code 31,25"
    line = encoded(bytes(range(256)) * 4, *flags.split(), "--gap", gap)
    (sign * line[missing:]).tofile("soft")
    status, errors = run(f"decode soft {flags}")
    assert (status, flag in errors) == (1, True)


@pytest.mark.parametrize(
    ("code", "missing", "is_warned"),
    [("32,26", 0, False), ("32,26", 100, True), ("32,26x8,4", 100, False)],
)
def test_decode_warns_if_a_late_start_can_shift_the_bytes(run, code, missing, is_warned):
    flags = f"--format f32 --code {code} --sync {SYNC}"
    encoded(bytes(range(200)), *flags.split())[missing:].tofile("soft")
    status, errors = run(f"decode soft {flags}")
    assert (status, "shifted" in errors) == (0, is_warned)
