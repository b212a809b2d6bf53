"""Reads a code by its silhouette, when blur or side walls have filled the gaps. A board may do without it."""
