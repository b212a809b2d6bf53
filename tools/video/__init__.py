"""Video files and long animations: decoding them, and finding their codes with the firmware's Tracker."""
