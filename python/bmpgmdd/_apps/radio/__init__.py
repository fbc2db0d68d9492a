"""tx and rx: the radio link over devices and recordings."""
