"""One small part of the model for each rule."""
