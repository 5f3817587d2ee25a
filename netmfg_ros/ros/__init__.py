"""The nodes, and how they are started. The only package that imports rclpy."""
