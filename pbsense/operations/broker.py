"""Keeps a worker alive through a Redis outage.

Kombu 5.7 counts a message against the worker's limit until Redis has taken its acknowledgement. If Redis goes away
while every process is busy, no place is ever freed: the worker stops asking for work, and so never reconnects.
"""

from kombu.transport import redis, virtual


class FreesItsPlaces(redis.QoS):
    """Redis may hand such a message out again, which does no harm."""

    def ack(self, delivery_tag: str) -> None:
        try:
            super().ack(delivery_tag)
        finally:
            virtual.QoS.ack(self, delivery_tag)

    def reject(self, delivery_tag: str, requeue: bool = False) -> None:
        try:
            super().reject(delivery_tag, requeue)
        finally:
            virtual.QoS.ack(self, delivery_tag)


def survive_lost_acknowledgements() -> None:
    redis.Channel.QoS = FreesItsPlaces
