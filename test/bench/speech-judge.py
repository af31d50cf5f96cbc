"""Scores what a loudspeaker played by STOI and PESQ, and Opus on the same lost packets.

Reads a JSON list of takes from standard input, and writes a list of scores.
Needs `pip install pystoi pesq`, and for Opus the system's libopus.
"""
import ctypes
import ctypes.util
import json
import sys

import numpy as np
from pesq import pesq
from pystoi import stoi
from scipy.signal import butter, correlate, resample_poly, sosfiltfilt

RATE = 16000
FRAME = RATE // 50
SEGMENT = RATE * 384 // 1000
MOST_DELAY = RATE * 7 // 10
# The high-pass filter turns the phase of low notes, so delay is found above them.
TIMING_BAND = butter(4, [400, 3400], "bandpass", fs=RATE, output="sos")

OPUS_VOIP, OPUS_VOICE = 2048, 3001
SET_BITRATE, SET_INBAND_FEC, SET_LOSS_PERCENT, SET_SIGNAL = 4002, 4012, 4014, 4024
# That of G.722. Opus does worse at 32 kbit/s.
OPUS_BITRATE = 64000


def read(path, rate):
    samples = np.fromfile(path, "<i2").astype(float)
    return resample_poly(samples, RATE // rate, 1) if rate != RATE else samples


def aligned(said, heard):
    """What was heard, with each 384 ms moved by the delay at which it is most like what was said."""
    heard = np.concatenate([heard, np.zeros(len(said) + MOST_DELAY)])
    said_band, heard_band = (sosfiltfilt(TIMING_BAND, it) for it in (said, heard))
    pieces = []
    for at in range(0, len(said), SEGMENT):
        piece = said_band[at : at + SEGMENT]
        stretch = heard_band[at : at + len(piece) + MOST_DELAY]
        energy = np.cumsum(np.concatenate([[0], stretch**2]))
        loudness = np.sqrt(energy[len(piece) :] - energy[: -len(piece)] + len(piece))
        delay = np.argmax(correlate(stretch, piece, "valid", "fft") / loudness)
        pieces.append(heard[at + delay : at + delay + len(piece)])
    return np.concatenate(pieces)


def scores(said, heard):
    # PESQ follows a changing delay by itself.
    return {"stoi": stoi(said, aligned(said, heard), RATE), "pesq": pesq(RATE, said, heard, "wb")}


def through_opus(opus, said, lost):
    """The encoder is told the true loss, and the decoder may always wait for the next packet."""
    error = ctypes.byref(ctypes.c_int())
    opus.opus_encoder_create.restype = opus.opus_decoder_create.restype = ctypes.c_void_p
    encoder = ctypes.c_void_p(opus.opus_encoder_create(RATE, 1, OPUS_VOIP, error))
    decoder = ctypes.c_void_p(opus.opus_decoder_create(RATE, 1, error))
    settings = {
        SET_BITRATE: OPUS_BITRATE,
        SET_SIGNAL: OPUS_VOICE,
        SET_INBAND_FEC: 1,
        SET_LOSS_PERCENT: round(100 * np.mean(lost)),
    }
    for request, value in settings.items():
        if opus.opus_encoder_ctl(encoder, request, value) != 0:
            raise RuntimeError(f"libopus refused setting {request}")
    frames = said[: len(said) // FRAME * FRAME].astype(np.int16).reshape(-1, FRAME)
    packets = []
    for frame, is_lost in zip(frames, lost):
        packet = ctypes.create_string_buffer(1500)
        length = opus.opus_encode(encoder, frame.ctypes, FRAME, packet, len(packet))
        packets.append(None if is_lost else packet.raw[:length])
    heard = np.zeros((len(packets), FRAME), np.int16)
    for own, following, frame in zip(packets, [*packets[1:], None], heard):
        packet = own or following
        from_fec = int(own is None and following is not None)
        if opus.opus_decode(decoder, packet, len(packet or b""), frame.ctypes, FRAME, from_fec) < 0:
            raise RuntimeError("libopus could not decode its own packet")
    return heard.ravel().astype(float)


def judge(take, opus):
    said = read(take["said"], RATE)
    result = {"keyup": scores(said, read(take["heard"], take["rateHz"]))}
    if opus and "lost" in take:
        result["opus"] = scores(said, through_opus(opus, said, take["lost"]))
    return result


library = ctypes.util.find_library("opus")
libopus = library and ctypes.CDLL(library)
json.dump([judge(take, libopus) for take in json.load(sys.stdin)], sys.stdout)
