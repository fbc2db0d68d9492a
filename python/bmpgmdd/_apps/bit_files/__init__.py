"""Files of code bits or soft bits, and what a modem puts around its frames."""
