"""The learning rules and the simulated grid, free of ROS.

Everything works on a batch of robots, and no result depends on how robots are
batched. So there is no matrix product here: BLAS rounds differently by shape.
"""
