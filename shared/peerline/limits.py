"""Limits that more than one service applies."""

MAX_BODY_BYTES = 128 * 2**20
BODY_TOO_LARGE = f"the file is larger than {MAX_BODY_BYTES >> 20} MB; split it"
