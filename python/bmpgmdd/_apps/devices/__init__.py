"""SDRs, through gr-soapy."""
