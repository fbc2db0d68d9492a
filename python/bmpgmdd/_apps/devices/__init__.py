"""Access to SDRs through gr-soapy."""
