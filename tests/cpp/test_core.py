import subprocess

from helpers import TEST_PROGRAMS


def test_kernels_match_plain_loops_on_every_target():
    done = subprocess.run([TEST_PROGRAMS / "core_check"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert " 0 failed" in done.stdout


def test_a_decoder_allocates_nothing_for_a_frame():
    *decoders, in_all = subprocess.check_output(
        [TEST_PROGRAMS / "allocation_check"], text=True
    ).splitlines()
    assert int(in_all.split()[0]) > 0
    assert len(decoders) == 15
    assert [line for line in decoders if not line.startswith("0 ")] == []


def test_the_avx512_primitives_match_the_portable_code_under_emulation():
    done = subprocess.run([TEST_PROGRAMS / "avx512_check"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "800 passed, 0 failed" in done.stdout


def test_a_decoder_config_whose_settings_do_not_go_together_is_refused():
    assert subprocess.run([TEST_PROGRAMS / "config_check"]).returncode == 0
