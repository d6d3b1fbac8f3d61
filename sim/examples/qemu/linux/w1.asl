// Tells Linux that the PC's second serial port is a 1-Wire bus. PRP0001 lets ACPI name a driver as a
// device tree does.
DefinitionBlock ("", "SSDT", 2, "BQEMU", "W1UART", 1)
{
    External (\_SB.PCI0.S08.COM2, DeviceObj)

    Scope (\_SB.PCI0.S08.COM2)
    {
        Device (WIRE)
        {
            Name (_HID, "PRP0001")
            Name (_CRS, ResourceTemplate ()
            {
                UartSerialBusV2 (115200, , , 0, , , , 16, 16, "\\_SB.PCI0.S08.COM2")
            })
            Name (_DSD, Package ()
            {
                ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"),  // device properties
                Package () { Package () { "compatible", "w1-uart" } }
            })
        }
    }
}
