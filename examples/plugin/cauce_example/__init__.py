"""A company's own additions to Cauce. Every module of this package is searched for declarations."""
