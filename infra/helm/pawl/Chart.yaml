apiVersion: v2
name: pawl
description: Over-the-air firmware updates for embedded Linux fleets
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: '>=1.27.0-0'
