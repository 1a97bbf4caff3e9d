# The switch that `weir switch --no-p4 --device-id 1 -- --cpu-port 255` starts.
version: 1
rate: 50Mbps
switches: [{name: s1, target: embedded, address: "127.0.0.1:9559", device_id: 1, ports: 1-4}]
