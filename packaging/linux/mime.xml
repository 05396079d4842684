<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-lsdesk">
    <comment>lsdesk project</comment>
    <icon name="lsdesk"/>
    <glob pattern="*.lsdesk"/>
  </mime-type>
</mime-info>
