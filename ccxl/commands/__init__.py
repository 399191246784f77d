"""Each command as one Python function: read the input, run the model, write the output."""
