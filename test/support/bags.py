"""Reading bags with rosbags, which did not write them."""

from collections import defaultdict

import numpy as np
from rosbags.highlevel import AnyReader
from scipy.spatial.distance import pdist


def decode_all(bag):
    """Return each topic's (seconds, message) pairs, decoded by the bag's own schemas."""
    topics = defaultdict(list)
    with AnyReader([bag]) as reader:
        for connection, nanoseconds, data in reader.messages():
            message = reader.deserialize(data, connection.msgtype)
            topics[connection.topic].append((nanoseconds / 1e9, message))
        assert sum(map(len, topics.values())) == reader.message_count
    return topics


def ticks(messages):
    return [int(message.data[4]) for _, message in messages]


def true_positions(topics, robots):
    """Return the stamps at which every robot has a true pose, and the poses [stamp, robot, xy]."""
    tracks = [
        {
            (p.header.stamp.sec, p.header.stamp.nanosec): (p.pose.position.x, p.pose.position.y)
            for _, p in topics[f"/robot_{robot}/ground_truth"]
        }
        for robot in range(robots)
    ]
    stamps = sorted(set.intersection(*map(set, tracks)))
    seconds = np.array([whole + part / 1e9 for whole, part in stamps])
    return seconds, np.array([[track[stamp] for track in tracks] for stamp in stamps])


def least_distance(positions):
    return min(pdist(moment).min() for moment in positions)
