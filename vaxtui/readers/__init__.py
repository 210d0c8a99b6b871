"""Users' own data, read into the model's terms and written back."""
