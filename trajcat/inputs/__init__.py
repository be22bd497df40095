"""Reading what people type and save. Each reader gives a value or an InputError."""
