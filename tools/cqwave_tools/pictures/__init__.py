"""Pictures of results. They need NumPy, h5py, Matplotlib and Pillow, and no display."""
