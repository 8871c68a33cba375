"""What `import peerline` offers."""
