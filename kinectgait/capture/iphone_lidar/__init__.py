"""Recordings of an iPhone's or iPad's LiDAR, which also know where the phone was."""
