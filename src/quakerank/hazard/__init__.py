"""Code spectra, base shear, intensity and shaking fields."""
