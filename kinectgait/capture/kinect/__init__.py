"""The Azure Kinect and the Orbbec Femto."""
