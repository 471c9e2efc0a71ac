<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-riskplanner">
    <comment>riskplanner project</comment>
    <sub-class-of type="application/json"/>
    <icon name="riskplanner"/>
    <glob pattern="*.riskplan"/>
  </mime-type>
</mime-info>
