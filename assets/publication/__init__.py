"""From work tables to a published revision, its exports and its reports."""
