"""What nodes say to each other, and the state machines that say it. Free of ROS.

The machines take the time as an argument and hand what they send to a callback.
"""
