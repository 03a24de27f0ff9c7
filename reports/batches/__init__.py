"""Many drafts signed with one password, and issued by workers."""
