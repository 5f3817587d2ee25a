"""What a robot computes, free of ROS. Start with `learner`, which is the paper's Algorithm 2.

Everything works on a batch of robots, and no result depends on how robots are
batched. So there is no matrix product here: BLAS rounds differently by shape.
"""
