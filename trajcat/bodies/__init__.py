"""Where the bodies are: SPK kernels, and the bodies that they hold."""
