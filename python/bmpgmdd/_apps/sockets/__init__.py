"""Packets from and to other programs, by UDP and by KISS over TCP."""
