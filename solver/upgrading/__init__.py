"""All that is known of the configs and manifests of earlier releases."""
