"""Exchanges packets with other programs, by UDP or by KISS over TCP."""
