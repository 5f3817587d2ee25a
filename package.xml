<?xml version="1.0"?>
<?xml-model href="http://download.ros.org/schema/package_format3.xsd" schematypens="http://www.w3.org/2001/XMLSchema"?>
<package format="3">
  <name>netmfg_ros</name>
  <version>0.3.0</version>
  <description>A robot swarm that learns a mean-field game on line, with no central learner.</description>
  <maintainer email="maintainers@example.org">The netmfg_ros maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <!-- Only with NETMFG_OPERATOR=1 in the environment. A robot runs without them. -->
  <exec_depend condition="$NETMFG_OPERATOR == 1">mcap-ros2-support</exec_depend>
  <exec_depend condition="$NETMFG_OPERATOR == 1">python3-jinja2</exec_depend>
  <exec_depend condition="$NETMFG_OPERATOR == 1">python3-matplotlib</exec_depend>
  <exec_depend condition="$NETMFG_OPERATOR == 1">python3-pil</exec_depend>
  <exec_depend condition="$NETMFG_OPERATOR == 1">python3-rich</exec_depend>
  <exec_depend condition="$NETMFG_OPERATOR == 1">python3-rosbags-pip</exec_depend>
  <!-- For ros2 bag play. Humble's rosbag2 does not bring it. -->
  <exec_depend condition="$NETMFG_OPERATOR == 1">rosbag2_storage_mcap</exec_depend>

  <test_depend>launch_testing</test_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-psutil</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
