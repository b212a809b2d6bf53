"""A webcam, a stream or a video file in a scanner's place: live frames in, reads and removals out."""
