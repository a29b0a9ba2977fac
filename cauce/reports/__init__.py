"""Reports, explanations and movements, drawn from a published revision."""
