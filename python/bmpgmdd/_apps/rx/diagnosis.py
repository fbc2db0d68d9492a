"""Explains why frames were lost, from the receiver's measurements.

The SNR of the symbols includes all distortion that the receiver cannot correct. The SNR of the
spectrum includes only noise. The signal is therefore too weak only if both SNRs are low, and is
distorted if they differ.
"""

import statistics

import numpy as np

from bmpgmdd._algorithms import AUTO
from bmpgmdd._options import decoder_options
from bmpgmdd._waveform import MOST_CLOCK_OFFSET, SIGNALLING_FORMAT, SYNCHRONISER_ESN0_DB, format_for

from ..common.link_settings import LinkSettings
from .monitor import Frame, Seen
from .request import Request
from .spectrum import OccupiedBand

# These are heights of the strongest signal above the noise floor of the spectrum.
LEAST_SIGNAL_DB = 3
STRONG_SIGNAL_DB = 10
# A signal this far above the noise leaks through the filters, and can cause frames off tune.
LEAKING_SIGNAL_DB = 40
# With fewer snapshots, noise alone can look like a signal.
FEWEST_SNAPSHOTS = 4
LEAST_VISIBLE_ESN0_DB = -5
SNAPSHOTS_FOR_A_WEAK_SIGNAL = 20
MOST_CLIPPED = 0.03  # a fraction of the samples
# Two measurements of one steady SNR differ by less than this.
CLEAR_DIFFERENCE_DB = 3
# Noise alone still costs some frames this far above the level that a decoder needs.
MARGIN_DB = 0.5
# The receiver tracks a slightly larger clock offset than its documented limit.
FOLLOWED_RATE_ERROR = 1.2 * MOST_CLOCK_OFFSET
# The receiver finds no preamble if the symbol rate is off by more than this fraction.
PREAMBLE_RATE_ERROR = 0.05

DISTORTED = (
    "Possible causes are multipath, in-band interference, phase noise and very fast fading. "
    "More gain will not help"
)


def diagnose(seen: Seen, request: Request) -> str:
    if seen.spectrum.has_invalid_values:
        return "the sample format seems wrong: most samples are huge or NaN. Check --format"
    good, lost = seen.frames[True], seen.frames[False]
    if not (good or lost) and len(seen.spectrum.kept) < FEWEST_SNAPSHOTS:
        return "no signal: there were too few samples to analyse"
    band = seen.spectrum.strongest_band()
    if other := _of_another_signal(seen, band, request):
        return other
    if (fraction := seen.spectrum.clipped_fraction) > MOST_CLIPPED:
        return (
            f"the signal is clipped: {fraction:.0%} of the samples are at their limit. "
            "Lower the gain (--gain for a device)"
        )
    if lost:
        return _of_lost_frames(seen, request)
    if seen.headers_lost:
        return (
            f"the preambles of {seen.headers_lost:,} frames were found, but their headers were "
            "damaged. The cause is a brief disturbance, such as a dropout or missing samples, or "
            "a very weak signal"
        )
    if good:
        return "all detected frames were decoded, but the missing frames were never detected"
    return _of_no_frames(seen, band, request)


def _of_another_signal(seen: Seen, band: OccupiedBand, request: Request) -> str | None:
    """Describes the strongest signal if its frequency or its symbol rate is not the link's."""
    settings, good, lost = seen.settings, seen.frames[True], seen.frames[False]
    is_elsewhere = _is_elsewhere(band, request)
    if is_elsewhere:
        # Any frame shows that the link is there too, unless the frame may be leakage.
        is_link_found = bool(good or lost) and band.height_db < LEAKING_SIGNAL_DB
    else:
        # Only a good frame confirms the symbol rate.
        is_link_found = bool(good)
    if band.height_db < LEAST_SIGNAL_DB or is_link_found:
        return None
    outcome = "frames were lost, and" if good or lost else "no frame was found, but"
    saw = f"{outcome} {_describe(band, settings)}"
    rate = seen.spectrum.symbol_rate_of(band)
    most_error = PREAMBLE_RATE_ERROR if seen.preambles and not is_elsewhere else np.inf
    if rate is not None and FOLLOWED_RATE_ERROR < abs(rate / settings.symbol_rate - 1) < most_error:
        saw += (
            f". That signal has {rate:,.0f} symbols per second instead of "
            f"{settings.symbol_rate:,.0f}, so the sample rate or the symbol rate is wrong"
        )
    elif is_elsewhere:
        rate = None
    else:
        return None
    flags = request.flags_for(band.centre_hz if is_elsewhere else None, rate)
    if flags is None:
        return f"{saw}. rx cannot receive that signal with any flags"
    return f"{saw}. If that signal is your transmitter's, give {flags}"


def _is_elsewhere(band: OccupiedBand, request: Request) -> bool:
    settings = request.settings
    if settings.audio_hz is None:
        reach = max(settings.symbol_rate, band.width_hz / 2)
        return abs(band.centre_hz - request.offset_hz) > reach
    return abs(abs(band.centre_hz) - settings.audio_hz) > settings.symbol_rate / 2


def _describe(band: OccupiedBand, settings: LinkSettings) -> str:
    if settings.audio_hz is None:
        place = f"{band.centre_hz:+,.0f} Hz from the centre"
    else:
        place = f"at {abs(band.centre_hz):,.0f} Hz"
    signal = "a strong signal" if band.height_db > STRONG_SIGNAL_DB else "a signal"
    return (
        f"{signal} lies {place}, "
        f"{band.width_hz:,.0f} Hz wide and {band.height_db:.0f} dB above the noise"
    )


def _of_no_frames(seen: Seen, band: OccupiedBand, request: Request) -> str:
    settings, spectrum = seen.settings, seen.spectrum
    least, most = spectrum.esn0_bounds_db(band.centre_hz, band.snapshots)
    is_visible = (
        least > LEAST_VISIBLE_ESN0_DB and len(band.snapshots) >= SNAPSHOTS_FOR_A_WEAK_SIGNAL
    )
    if is_visible and most < SYNCHRONISER_ESN0_DB + 1 and not _is_elsewhere(band, request):
        return (
            f"the signal is too weak: no frame was found, and the spectrum shows an Es/N0 of "
            f"{most:.1f} dB on average. The synchroniser needs about {SYNCHRONISER_ESN0_DB} dB, "
            "whatever the code"
        )
    if seen.preambles and format_for(settings.modulation, settings.air) == SIGNALLING_FORMAT:
        flag = f"--air {settings.air}" if settings.air else f"--modulation {settings.modulation}"
        return (
            f"no frame of format 3 was found after {seen.preambles:,} preambles. Either the "
            f"samples end within a frame, or the signal has another frame format, which {flag} "
            "excludes"
        )
    if seen.preambles:
        only = f", and only frame format {settings.air} (--air)" if settings.air else ""
        return (
            f"no frame was found, although the signal is strong enough to detect "
            f"{seen.preambles:,} preambles. Either the samples end within a frame, or the signal "
            f"is not decodable with these settings: {settings}{only}. Check --code and "
            "--modulation"
        )
    if band.height_db < LEAST_SIGNAL_DB:
        return (
            "no signal: no frame was found, and nothing wider than a tone stands out of the noise. "
            f"Check the frequency, the {'cable' if settings.audio_hz else 'antenna'} and the gain"
        )
    saw = f"no frame was found, but {_describe(band, settings)}"
    if spectrum.symbol_rate_of(band) is not None:
        return (
            f"{saw}. That signal has the expected symbol rate but no preamble. Either it belongs "
            "to another system, or the samples miss the start of its frames, or it is distorted. "
            f"{DISTORTED}"
        )
    return (
        f"{saw}. No symbol rate could be measured, so the signal may have strong multipath or be "
        "of another kind. It may also be only the radio's filtered noise, so check the frequency. "
        f"The signal is not decodable with these settings: {settings}"
    )


def _of_lost_frames(seen: Seen, request: Request) -> str:
    """Explains the losses of the most robust mode that had any. Each mode needs its own SNR."""
    settings = min(
        {frame.settings for frame in seen.frames[False]}, key=lambda mode: mode.bits_per_second
    )
    good, lost = (
        [frame for frame in seen.frames[is_good] if frame.settings == settings]
        for is_good in (True, False)
    )
    algorithm, is_signalled = request.options["algorithm"], settings.air == SIGNALLING_FORMAT
    level = statistics.median(frame.level_db for frame in lost)
    needed = settings.ebn0_db(settings.needed_esn0_db(request.decoder))
    is_decoders_limit = needed > settings.ebn0_db(SYNCHRONISER_ESN0_DB)
    needs = f"{algorithm if is_decoders_limit else 'the synchroniser'} needs {needed:.1f} dB"
    which = f" of {settings.code} on {settings.modulation.upper()}" if is_signalled else ""
    saw = f"the lost frames{which} had an Eb/N0 of {level:.1f} dB, and {needs}"
    check_settings = f"Check that the transmitter uses {settings}"

    # Every code and modulation has the same sync words, but its own distance between them.
    preamble = statistics.median(frame.word_db for frame in lost)
    shows_words = preamble > settings.ebn0_db(SYNCHRONISER_ESN0_DB + CLEAR_DIFFERENCE_DB)
    if not (good or is_signalled) and shows_words and all(frame.lacks_end for frame in lost):
        return (
            f"the preambles are strong, at an Eb/N0 of {preamble:.1f} dB, but no frame had the "
            "expected length. The signal was cut off, or is not decodable with these settings. "
            f"{check_settings}"
        )

    is_low = level < needed + MARGIN_DB
    least, most = _ebn0_by_spectrum(seen, lost, request)
    # The spectrum shows the mean power, which the strongest frames dominate.
    mean = 10 * np.log10(np.mean([10 ** (frame.level_db / 10) for frame in lost]))
    explained = max(needed, mean + CLEAR_DIFFERENCE_DB)
    if is_low and least > explained:
        return (
            f"the signal is strong but distorted: its spectrum shows an Eb/N0 of {least:.1f} dB, "
            f"but {saw}. {DISTORTED}"
        )

    trough = statistics.median(frame.low_db for frame in lost)
    crest = np.percentile([frame.high_db for frame in good + lost], 90)
    if trough < needed < crest and crest - trough > CLEAR_DIFFERENCE_DB:
        return (
            f"the signal fades, or there is intermittent interference: the Eb/N0 reaches "
            f"{crest:.1f} dB, and falls to {trough:.1f} dB in the lost frames, where {needs}"
        )

    if is_low and most > explained:
        return f"{saw}. The spectrum does not show whether the cause is noise or distortion"
    if is_low:
        lack = (
            f"is too weak by {needed - level:.1f} dB" if level < needed - 0.05 else "has no margin"
        )
        return f"the signal {lack}: {saw}{_about_auto(level, settings, request)}"
    if good or is_signalled:
        return f"{saw}. The cause is a brief disturbance, such as a dropout or missing samples"
    return (
        f"the signal is strong enough, but not decodable with these settings: {saw}. "
        f"{check_settings}"
    )


def _ebn0_by_spectrum(seen: Seen, frames: list[Frame], request: Request) -> tuple[float, float]:
    """Returns lower and upper bounds in dB, from the spectrum during these frames."""
    settings, starts = frames[0].settings, np.array([frame.seconds for frame in frames])
    ends = starts + [frame.duration for frame in frames]
    during = [
        snapshot
        for snapshot in seen.spectrum.kept
        if np.any((starts < snapshot.seconds) & (snapshot.seconds < ends))
    ]
    if not during:
        return -np.inf, np.inf
    offset_hz = statistics.median(frame.offset_hz for frame in frames)
    centre_hz = (settings.audio_hz or request.offset_hz) + offset_hz
    least, most = map(settings.ebn0_db, seen.spectrum.esn0_bounds_db(centre_hz, during))
    return least, most


def _about_auto(level_db: float, settings: LinkSettings, request: Request) -> str:
    if request.options["algorithm"] == AUTO:
        return ""
    best = settings.ebn0_db(settings.needed_esn0_db(decoder_options(AUTO)))
    result = "would be enough" if best <= level_db else "would not be enough either"
    without = ", without --weights," if request.options.get("weights") else ""
    return f". --algorithm {AUTO}{without} needs {best:.1f} dB, so this signal {result}"
