"""Files of samples. Each format has a module, and `formats` tells which one a file needs."""
