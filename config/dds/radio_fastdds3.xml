<?xml version="1.0" encoding="UTF-8"?>
<!-- For Fast DDS 3 (Kilted). A lost packet is noticed within 10 ms, not the default 3 s. -->
<profiles xmlns="http://www.eprosima.com">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>netmfg_udp</transport_id>
      <type>UDPv4</type>
      <sendBufferSize>4194304</sendBufferSize>
      <receiveBufferSize>4194304</receiveBufferSize>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="netmfg_participant" is_default_profile="true">
    <rtps>
      <useBuiltinTransports>false</useBuiltinTransports>
      <userTransports><transport_id>netmfg_udp</transport_id></userTransports>
      <builtin>
        <discovery_config>
          <!-- The launch files lengthen these two in a copy, for a fleet of over two robots. -->
          <leaseAnnouncement><sec>1</sec><nanosec>0</nanosec></leaseAnnouncement>
          <leaseDuration><sec>20</sec><nanosec>0</nanosec></leaseDuration>
          <initialAnnouncements>
            <count>15</count><period><sec>0</sec><nanosec>500000000</nanosec></period>
          </initialAnnouncements>
        </discovery_config>
      </builtin>
      <propertiesPolicy>
        <properties>
          <!-- A larger message would be cut into IP fragments, and be lost if any of them is. -->
          <property><name>fastdds.max_message_size</name><value>1472</value></property>
          <!-- ROS does not use the type lookup service, and in 3.2 it can crash a process in discovery. -->
          <property><name>fastdds.type_propagation</name><value>disabled</value></property>
        </properties>
      </propertiesPolicy>
    </rtps>
  </participant>
  <data_writer profile_name="netmfg_writer" is_default_profile="true">
    <times>
      <heartbeat_period><sec>0</sec><nanosec>10000000</nanosec></heartbeat_period>
      <nack_response_delay><sec>0</sec><nanosec>0</nanosec></nack_response_delay>
    </times>
  </data_writer>
  <!-- Only observers wait for these, and each quick heartbeat would cost as much as the message. -->
  <data_writer profile_name="/steps">
    <times><heartbeat_period><sec>0</sec><nanosec>500000000</nanosec></heartbeat_period></times>
  </data_writer>
  <data_writer profile_name="/adoptions">
    <times><heartbeat_period><sec>1</sec><nanosec>0</nanosec></heartbeat_period></times>
  </data_writer>
  <data_writer profile_name="/broadcasts">
    <times><heartbeat_period><sec>1</sec><nanosec>0</nanosec></heartbeat_period></times>
  </data_writer>
  <data_writer profile_name="/news">
    <times><heartbeat_period><sec>1</sec><nanosec>0</nanosec></heartbeat_period></times>
  </data_writer>
  <data_writer profile_name="/observers/sent">
    <times><heartbeat_period><sec>1</sec><nanosec>0</nanosec></heartbeat_period></times>
  </data_writer>
  <data_writer profile_name="/diagnostics">
    <times><heartbeat_period><sec>3</sec><nanosec>0</nanosec></heartbeat_period></times>
  </data_writer>
  <!-- These reach every robot, and are repeated to one that has died until its lease ends. -->
  <data_writer profile_name="/hello">
    <times><heartbeat_period><sec>0</sec><nanosec>100000000</nanosec></heartbeat_period></times>
  </data_writer>
  <data_writer profile_name="/world/status">
    <times><heartbeat_period><sec>0</sec><nanosec>100000000</nanosec></heartbeat_period></times>
  </data_writer>
</profiles>
